import type { Agent } from 'node:http';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';

/** By `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`, in either letter case. Undefined means direct. */
export function proxyAgentFor(url: string): Agent | undefined {
  const proxy = getProxyForUrl(url);
  if (!proxy) return undefined;
  // Node's own error would carry the address, which may hold a password.
  if (!URL.canParse(proxy))
    throw new Error('cannot be reached: HTTPS_PROXY or HTTP_PROXY is not a URL.');
  const ProxyAgent = url.startsWith('https:') ? HttpsProxyAgent : HttpProxyAgent;
  return new ProxyAgent(proxy, { keepAlive: true });
}

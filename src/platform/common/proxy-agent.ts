import type { Agent } from 'node:http';
import type { Socket } from 'node:net';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { chooseProxy } from './choose-proxy.js';
import { GIVEN_UP } from './http-request.js';

/** The agent for the proxy that the environment chooses. It is undefined for a direct connection. */
export function proxyAgentFor(url: string): Agent | undefined {
  const target = new URL(url);
  const proxy = chooseProxy(target);
  const ProxyAgent = target.protocol === 'https:' ? TunnelAgent : HttpProxyAgent;
  return proxy && new ProxyAgent(proxy, { keepAlive: true });
}

/**
 * Hangs up on a proxy that does not open the tunnel. A request cannot close that connection, since
 * it has not been given it yet, so each attempt would leave one open for good.
 */
class TunnelAgent extends HttpsProxyAgent<string> {
  override async connect(
    ...[request, options]: Parameters<HttpsProxyAgent<string>['connect']>
  ): Promise<Socket> {
    const opening = new AbortController();
    const hangUp = (): void => opening.abort();
    request.once(GIVEN_UP, hangUp);
    // The options are read before the first await, so parallel attempts do not share a signal.
    this.connectOpts.signal = opening.signal;
    try {
      return await super.connect(request, options);
    } finally {
      request.off(GIVEN_UP, hangUp);
    }
  }
}

import { BlockList, isIP } from 'node:net';

/** The proxy that the environment names for a URL, read as curl reads it. Undefined for none. */
export function chooseProxy(target: URL): URL | undefined {
  const name = [`${target.protocol.slice(0, -1).toUpperCase()}_PROXY`, 'ALL_PROXY'].find(variable);
  const exemptions = variable('NO_PROXY').match(/[^\s,]+/g) ?? [];
  if (!name || exemptions.some((entry) => exempts(entry.toLowerCase(), target))) return undefined;

  const address = variable(name).includes('://') ? variable(name) : `http://${variable(name)}`;
  // Node's own error would carry the address, which may hold a password.
  if (!URL.canParse(address)) throw new Error(`cannot be reached: ${name} is not a URL.`);
  const proxy = new URL(address);
  if (/^https?:$/.test(proxy.protocol)) return proxy;
  throw new Error(
    `cannot be reached: ${name} is a ${proxy.protocol}// proxy. Name an http:// or https:// one, or add the host to NO_PROXY.`,
  );
}

function variable(name: string): string {
  return process.env[name.toLowerCase()] || process.env[name] || '';
}

/** Beyond curl's forms, an entry may have a port, brackets around an address, or a leading `*`. */
function exempts(entry: string, target: URL): boolean {
  const [, pattern = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
  const usualPort = target.protocol === 'https:' ? '443' : '80';
  if (port && port !== (target.port || usualPort)) return false;
  const [host, wanted] = [bare(target.hostname), bare(pattern)];
  if (wanted.startsWith('*')) return host.endsWith(wanted.slice(1));
  return isIP(host) ? isInRange(host, wanted) : `.${host}`.endsWith(`.${wanted}`);
}

/** Without the brackets of an IPv6 address, or a dot at either end of a name. */
function bare(host: string): string {
  return host.replace(/^[.[]|[.\]]$/g, '');
}

/** @param range An address, or a network such as `10.0.0.0/8`. Anything else holds no address. */
function isInRange(address: string, range: string): boolean {
  const [family, width] = isIP(address) === 6 ? (['ipv6', 128] as const) : (['ipv4', 32] as const);
  const [, network = range, bits = width] = /^(.*)\/(\d+)$/.exec(range) ?? [];
  if (isIP(network) !== isIP(address) || Number(bits) > width) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(address, family);
}

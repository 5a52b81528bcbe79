const PRECISION = 14;
const NUMERIC = /^[ \t-\r]*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[ \t-\r]*$/i;

/** A number as PHP prints it. A whole one that fits 64 bits is taken to have been an integer. */
export function formatPhpNumber(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 2 ** 63) return String(value);
  const [mantissa, exponent] = roundHalfEven(value).split('e').map(Number) as [number, number];
  if (exponent >= -4 && exponent < PRECISION) return String(Number(`${mantissa}e${exponent}`));
  const digits = Number.isInteger(mantissa) ? mantissa.toFixed(1) : mantissa;
  return `${digits}E${exponent < 0 ? '' : '+'}${exponent}`;
}

/** The order of PHP 8.2's `ksort`: two numeric keys by value, any other two by bytes. */
export function sortPhpKeys(keys: string[]): string[] {
  return keys
    .map((key) => ({ key, bytes: Buffer.from(key), number: NUMERIC.test(key) ? Number(key) : NaN }))
    .sort((a, b) => a.number - b.number || Buffer.compare(a.bytes, b.bytes))
    .map(({ key }) => key);
}

/** `toExponential`, except that an exact tie goes to the even digit, not away from zero. */
function roundHalfEven(value: number): string {
  const tie = /^(-?\d\.\d{12}[02468])50*(e.+)$/;
  const exact = value.toExponential(100);
  return tie.test(exact) ? exact.replace(tie, '$1$2') : value.toExponential(PRECISION - 1);
}

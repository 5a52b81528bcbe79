/** Runs a command and takes its result as the exit status. Each loads only what it needs. */
export function lazily<Parameters extends unknown[]>(
  load: () => Promise<{ run: (...parameters: Parameters) => Promise<number> | number }>,
): (...parameters: Parameters) => Promise<void> {
  return async (...parameters) => {
    process.exitCode = await (await load()).run(...parameters);
  };
}

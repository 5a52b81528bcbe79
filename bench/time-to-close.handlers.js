// Keeps the accounts of the benchmark's stand-in system. Each SIGUSR2 moves this process's clock ahead.
const { SYSTEM_URL, CLOCK_STEP_MS } = process.env;

const now = Date.now;
let ahead = 0;
Date.now = () => now() + ahead;
process.on('SIGUSR2', () => (ahead += Number(CLOCK_STEP_MS)));

async function call(name, ...values) {
  const response = await fetch(`${SYSTEM_URL}/${name}`, {
    method: 'POST',
    body: JSON.stringify(values),
  });
  const body = await response.json();
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return body;
}

const accounts = {
  list: () => call('list'),
  find: (query) => call('find', query),
  put: (user, account) => call('put', user, account),
  close: (account) => call('close', account),
};

export default [{ name: 'bench', accounts }];

import { once } from 'node:events';
import { createServer } from 'node:http';

/** Stands in for OneAccess's management API on loopback, with lists that fit one page. */
export async function serveManagementApi(lists) {
  const server = createServer(({ url }, response) => {
    const name = /(\w+)\?/.exec(url)?.[1];
    const list = lists[name];
    response.end(
      JSON.stringify(list ? { total: list.length, [name]: list } : { access_token: 'demo' }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

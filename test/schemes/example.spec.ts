import { createApp } from '../../examples/signed-routes/app.js';
import { callAll } from '../../examples/signed-routes/client.js';

it('runs the example application and its client', async () => {
  // The signed origin must be known at start, and the port is not: so play the proxy between them.
  const settings = {
    origin: 'https://shop.example.com',
    linkSecret: 'link-secret',
    partnerKey: 'partner-key',
    ssofySecret: 'ssofy-secret',
  };
  const app = await createApp(settings);
  try {
    await app.listen(0, '127.0.0.1');
    const local = await app.getUrl();
    const proxy = (url, init) => fetch(url.replace(settings.origin, local), init);
    expect(await callAll(settings, proxy)).toEqual([
      { unsubscribed: 'user@example.com' },
      { partner: 'partner-1', order: { sku: 'A-1', quantity: 2 } },
      { user: { id: '42' } },
    ]);
    await expect(callAll({ ...settings, linkSecret: 'wrong' }, proxy)).rejects.toThrow('401');
  } finally {
    await app.close();
  }
});

import { All, Controller, Get, HttpCode, Post, UploadedFiles, UseGuards } from '@nestjs/common';
import fc from 'fast-check';
import multer from 'multer';
import {
  OpenEndpoints,
  OpenEndpointsGuard,
  openEndpointsHash,
  openEndpointsLink,
  OpenEndpointsModule,
  VerifiedOpenEndpoints,
} from 'oneaccess-receiver/openendpoints';
import { FORM, JSON_TYPE, refusal, SEEDED, serve, unixTime } from './support.js';

const secret = 'current-secret';
const order = { endpoint: 'order', includeInHash: ['id', 'note'], defaults: { note: '' } };
const offer = { endpoint: 'offer', includeInHash: ['id', 'until'], expiresParameter: 'until' };

@Controller()
class ShopController {
  @All('order')
  @HttpCode(200)
  @OpenEndpoints(order)
  order(@VerifiedOpenEndpoints('values') values, @UploadedFiles() files) {
    return { values, files: files?.map((file) => file.originalname) };
  }

  @Get('offer')
  @OpenEndpoints({ ...offer, environments: ['live'] })
  offer(@VerifiedOpenEndpoints() facts) {
    return facts;
  }

  @Post('basket')
  @OpenEndpoints({ includeInHash: ['items[]', 'to[city]'] })
  basket(@VerifiedOpenEndpoints('values') values) {
    return values;
  }

  @Post('signup')
  @OpenEndpoints({
    includeInHash: ['email', 'plan'],
    transform: async ({ plan }, { body }) => ({ email: body.user.email, plan: plan.toUpperCase() }),
  })
  signup(@VerifiedOpenEndpoints('values') values) {
    return values;
  }

  @Get(['ping', 'files/:name'])
  @UseGuards(OpenEndpointsGuard)
  ping() {}
}

const hash = (endpoint, ...values) => openEndpointsHash({ endpoint, values, secret });
const start = (options?) =>
  serve(OpenEndpointsModule.forRoot({ secrets: ['old', secret] }), [ShopController], options);

let app;
beforeAll(async () => {
  app = await start();
});

function link(definition, parameters, environment?) {
  const url = `${app.origin}/${definition.endpoint}`;
  const href = openEndpointsLink({ ...definition, url, parameters, environment, secret });
  return href.slice(app.origin.length);
}

describe('links', () => {
  const text = fc.string({ unit: 'binary' });

  it('verify as built, and fail when a hashed value changes', () =>
    fc.assert(
      fc.asyncProperty(text, fc.array(text, { minLength: 1 }), text, async (id, note, other) => {
        fc.pre(other !== id);
        const target = link(order, { id, note });
        expect((await app.send(target)).json).toEqual({ values: { id, note: note.join('||') } });
        const changed = target.replace(/id=[^&]*/, `id=${encodeURIComponent(other)}`);
        expect(await app.send(changed)).toMatchObject(refusal(401, 'INVALID_SIGNATURE'));
      }),
      SEEDED,
    ));

  it('work until their deadline', async () => {
    const until = new Date(unixTime(600) * 1000);
    const { json } = await app.send(link(offer, { id: 7, until }));
    expect(json.expiresAt).toBe(until.toISOString());
    const late = await app.send(link(offer, { id: 7, until: unixTime(-1) }));
    expect(late).toMatchObject(refusal(401, 'EXPIRED'));
  });

  it('cannot be revived with a digit from the neighbouring value', async () => {
    const moved = link(offer, { id: 79, until: unixTime(-1) }).replace('9&until=', '&until=9');
    expect(await app.send(moved)).toMatchObject(refusal(400, 'MALFORMED_INPUT', 'ten digits'));
  });

  it.each([[['id']], [['id', 'until', 'note']]])('need the deadline at an end of %j', (names) => {
    const definition = { ...offer, includeInHash: names };
    expect(() => OpenEndpoints(definition)).toThrow('first or last');
    expect(() => link(definition, {})).toThrow('first or last');
  });

  it('are tied to their environment, which a route can pin', async () => {
    const preview = link(offer, { id: 7, until: unixTime(600) }, 'preview');
    expect(await app.send(preview)).toMatchObject(refusal(401, 'ENVIRONMENT_NOT_ALLOWED'));
    const promoted = preview.replace('preview', 'live');
    expect(await app.send(promoted)).toMatchObject(refusal(401, 'INVALID_SIGNATURE'));
  });
});

describe('the endpoint name', () => {
  it('is the end of the declared route, however the request spells it', async () => {
    const prefixed = await start({ configure: (nest) => nest.setGlobalPrefix('api') });
    expect((await prefixed.send(`/api/PING/?hash=${hash('ping')}`)).status).toBe(200);
  });

  it('is never a path parameter', async () => {
    const { send, errors } = await start();
    expect((await send(`/files/order7?hash=${hash('order', '7')}`)).status).toBe(500);
    expect(errors.join()).toContain('Set @OpenEndpoints({ endpoint })');
  });
});

describe('a transformation', () => {
  const post = (email, signature) =>
    app.send(`/signup?plan=pro&hash=${signature}`, {
      body: JSON.stringify({ user: { email } }),
      headers: JSON_TYPE,
    });

  it('gives the values that are hashed', async () => {
    const { json } = await post('a@example.com', hash('signup', 'a@example.com', 'PRO'));
    expect(json).toEqual({ email: 'a@example.com', plan: 'PRO' });
    expect((await post('a@example.com', hash('signup', 'a@example.com', 'pro'))).status).toBe(401);
  });

  it('cannot pass an object off as its text', async () => {
    const response = await post({ admin: true }, hash('signup', '[object Object]', 'PRO'));
    expect(response).toMatchObject(refusal(400, 'MALFORMED_INPUT', '"email"'));
  });
});

describe('forms', () => {
  async function upload({ origin }) {
    const body = new FormData();
    body.set('id', '7');
    body.set('hash', hash('order', '7'));
    body.set('scan', new Blob(['data']), 'scan.pdf');
    const response = await fetch(`${origin}/order`, { method: 'POST', body });
    return { status: response.status, json: await response.json() };
  }

  it('may have brackets in their field names', async () => {
    const body = `items[]=a&items[]=b&to[city]=Oslo&hash=${hash('basket', 'a||b', 'Oslo')}`;
    const { json } = await app.send('/basket', { body, headers: FORM });
    expect(json).toEqual({ 'items[]': 'a||b', 'to[city]': 'Oslo' });
  });

  it('may be multipart once middleware parses them', async () => {
    const parsing = await start({ configure: (nest) => nest.use('/order', multer().any()) });
    const { json } = await upload(parsing);
    expect(json).toEqual({ values: { id: '7', note: '' }, files: ['scan.pdf'] });
  });

  it('are refused with the fix when unparsed, even if the body defaults to {}', async () => {
    const defaultBody = (request, _, next) => {
      request.body ??= {};
      next();
    };
    const defaulting = await start({ configure: (nest) => nest.use(defaultBody) });
    expect(await upload(app)).toMatchObject(refusal(400, 'UNREADABLE_BODY', 'multer'));
    expect(await upload(defaulting)).toMatchObject(refusal(400, 'UNREADABLE_BODY', 'multer'));
  });
});

describe('an unhashed value under a hashed name', () => {
  const signed = `/order?id=7&hash=${hash('order', '7')}`;

  it.each([
    ['{"id":"8"}', JSON_TYPE, refusal(400, 'UNSIGNED_INPUT', 'transform')],
    ['{"note":"x"}', JSON_TYPE, refusal(400, 'UNSIGNED_INPUT', '"note"')],
    ['id[x]=8', FORM, refusal(400, 'MALFORMED_INPUT', '"id"')],
    ['id[]=8', FORM, refusal(401, 'INVALID_SIGNATURE')],
  ])('is refused in the body %s', async (body, headers, expected) => {
    expect(await app.send(signed, { body, headers })).toMatchObject(expected);
  });

  it("is refused when only Express's extended query parser would see it", async () => {
    const { send } = await start({ configure: (nest) => nest.set('query parser', 'extended') });
    expect((await send(signed)).status).toBe(200);
    for (const extra of ['id[]=8', '[id]=8', 'note[x]=1']) {
      expect(await send(`${signed}&${extra}`)).toMatchObject(refusal(400, 'UNSIGNED_INPUT'));
    }
  });
});

import { once } from 'node:events';
import { createServer } from 'node:https';
import selfsigned from 'selfsigned';

/** An HTTPS server on the loopback whose certificate no browser trusts. */
export async function startUntrustedServer() {
  const { private: key, cert } = await selfsigned.generate([{ name: 'commonName', value: 'a.test' }]);
  const server = createServer({ key, cert }, (_, response) => response.end('secure'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `https://a.test:${server.address().port}/`,
    async stop() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}

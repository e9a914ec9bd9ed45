import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * A site to sign in to. Its form is in a frame of another site, takes a file and asks for confirmation. The account
 * page logs a greeting and shows what `balanceUrl` answers.
 */
export function signInSite(server, folder) {
  const avatar = join(folder, 'avatar.txt');
  writeFileSync(avatar, 'a picture');
  const balanceUrl = server.page('real', { type: 'text/plain', host: 'a.test' });
  const account = server.route(
    async ({ body, headers }, response) => {
      const form = await new Response(body, {
        headers: { 'content-type': headers['content-type'] },
      }).formData();
      const received = [
        form.get('user'),
        form.get('password'),
        form.get('avatar').name,
        await form.get('avatar').text(),
      ];
      response.writeHead(200, { 'content-type': 'text/html' }).end(`<!doctype html><title>Account</title>
        <h1>${received.join(', ')}</h1>
        <script>
          console.log('welcome', ${JSON.stringify(form.get('user'))});
          fetch('${balanceUrl}').then((answer) => answer.text()).then((text) => {
            document.body.append(Object.assign(document.createElement('output'), { textContent: text }));
          });
        </script>`);
    },
    { host: 'a.test' },
  );
  const form = server.page(
    `<form method=post enctype=multipart/form-data action="${account}" target=_top
           onsubmit="return confirm('Sign in as ' + user.value + '?')">
       <input name=user value=guest> <input name=password type=password> <input name=avatar type=file>
       <button>Sign in</button>
     </form>`,
    { host: 'b.test' },
  );
  const url = server.page(
    `<title>Sign in</title><div style="height: 200vh"></div><iframe src="${form}"></iframe>`,
    { host: 'a.test' },
  );
  return { url, avatar, balanceUrl, heading: 'ada, Secret-1!, avatar.txt, a picture' };
}

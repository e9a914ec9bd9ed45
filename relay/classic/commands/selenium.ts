/** Selenium's logs and downloads. */
import type { Routes } from '../driver.ts';
import { zipFile } from '../features/zip.ts';
import { read, text } from '../parameters.ts';

export const seleniumRoutes: Routes = {
  'GET /se/log/types': ({ logs }) => logs.types,
  'POST /se/log': ({ logs }, body) => logs.drain(read<{ type: string }>(body, { type: text }).type),

  async 'GET /se/files'({ downloads }) {
    const files = await downloads.list();
    return { names: files.map(({ name }) => name), files };
  },

  async 'POST /se/files'({ downloads }, body) {
    const { file, contents } = await downloads.read(read<{ name: string }>(body, { name: text }).name);
    return { filename: file.name, file, contents: (await zipFile(file.name, contents)).toString('base64') };
  },

  'DELETE /se/files': ({ downloads }) => downloads.clear(),
};

// Follows the recipes of docs/setup.md to the letter, with the tools that .ci/recipes/ pins.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { launch } from './browser';
import { type Recipe, readRecipes } from './recipe-page';
import { check, ROOT, run, shell, writeFiles } from './tools';

const TOOLS = join(ROOT, '.ci/recipes/node_modules');

/** A project of its own for one recipe, in which only the packages that it names are installed. */
function prepare(project: string, { files, packages }: Recipe): string {
  const folder = fs.mkdtempSync(`${project}-recipe-`);
  writeFiles(folder, { 'package.json': { type: 'module', private: true }, ...files });
  const link = (from: string, name: string): void => {
    const path = join(folder, 'node_modules', name);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.symlinkSync(fs.realpathSync(join(from, name)), path);
  };
  for (const name of ['bytetag', 'reflect-metadata']) link(join(project, 'node_modules'), name);
  for (const name of ['.bin', ...packages]) link(TOOLS, name);
  return folder;
}

/** The first thing that a page prints, or the error that stops it. */
async function visit(browser: Browser, open: (page: Page) => Promise<unknown>): Promise<string> {
  const page = await browser.newPage();
  try {
    const [printed] = await Promise.all([
      Promise.race([
        page.waitForEvent('console', (each) => each.type() === 'log').then((log) => log.text()),
        page.waitForEvent('pageerror').then(String),
      ]),
      open(page),
    ]);
    return printed;
  } finally {
    await page.close();
  }
}

function visitFolder(browser: Browser, folder: string): Promise<string> {
  return visit(browser, async (page) => {
    await page.route('**', (route) => {
      const path = join(folder, new URL(route.request().url()).pathname);
      return route.fulfill(fs.existsSync(path) ? { path } : { status: 404 });
    });
    await page.goto('http://localhost/index.html');
  });
}

async function visitDevServer(browser: Browser, root: string): Promise<string> {
  const vite = await import(pathToFileURL(join(TOOLS, 'vite/dist/node/index.js')).href);
  const options = { root, logLevel: 'silent', server: { host: '127.0.0.1', port: 0, watch: null } };
  const server = await vite.createServer(options);
  try {
    await server.listen();
    return await visit(browser, (page) => page.goto(server.resolvedUrls.local[0]));
  } finally {
    await server.close();
  }
}

/** Sends the built worker one request, inside workerd. */
function callWorker(folder: string): string {
  const { compatibility_date } = JSON.parse(
    fs.readFileSync(join(folder, 'wrangler.jsonc'), 'utf8').replace(/^\/\/.*|,(?=\s*})/g, ''),
  );
  writeFiles(folder, {
    'test.js': `import worker from './dist/main.js';
      const request = () => new Request('http://localhost/', { method: 'POST', body: Uint8Array.of(7, 0) });
      export default { test: async () => console.log(await (await worker.fetch(request())).text()) };`,
    'test.capnp': `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (services = [(name = "main", worker = (
        compatibilityDate = "${compatibility_date}",
        modules = [(name = "test.js", esModule = embed "test.js"),
                   (name = "dist/main.js", esModule = embed "dist/main.js")]))]);`,
  });
  return shell(folder, 'workerd test test.capnp 2>&1');
}

export async function checkRecipes(project: string): Promise<void> {
  assert.ok(fs.existsSync(TOOLS), 'first run: npm ci --prefix .ci/recipes');
  const recipes = readRecipes();
  const browser = await launch();

  /** How to see the result of a recipe whose commands do not print it. */
  const results: Record<string, (folder: string) => string | Promise<string>> = {
    Vite: (folder) => visitFolder(browser, join(folder, 'dist')),
    webpack: (folder) => run(folder, 'node', 'dist/main.js'),
    'Cloudflare Workers': callWorker,
    'Plain JavaScript in a browser': (folder) => visitFolder(browser, folder),
  };
  const follow = async (recipe: Recipe): Promise<string> => {
    const folder = prepare(project, recipe);
    const printed = shell(folder, recipe.commands);
    return (await results[recipe.name]?.(folder)) ?? printed;
  };
  const changed = (name: string, files: Recipe['files'] = {}): Recipe => {
    const recipe = recipes.find((each) => each.name === name)!;
    return { ...recipe, files: { ...recipe.files, ...files } };
  };
  const expectText = (printed: string, text: string): void =>
    assert.ok(printed.includes(text), `expected ${JSON.stringify(text)} in:\n${printed}`);
  const UNCOMPILED = 'SyntaxError: Invalid or unexpected token';
  const NO_SETTING = { 'tsconfig.json': '{}' };

  try {
    for (const recipe of recipes) {
      await check(recipe.name, async () => expectText(await follow(recipe), recipe.prints));
    }
    await check("Vite's development server", async () => {
      const recipe = changed('Vite');
      expectText(await visitDevServer(browser, prepare(project, recipe)), recipe.prints);
    });

    for (const name of ['Bun', 'Deno']) {
      await check(`${name} with standard decorators`, async () => {
        const recipe = changed(name, NO_SETTING);
        expectText(await follow(recipe), recipe.prints);
      });
    }

    // What the page says of each mistake.
    await check('Vite without the setting', async () =>
      expectText(await follow(changed('Vite', NO_SETTING)), UNCOMPILED),
    );
    await check('Vite without keepNames', async () => {
      const recipe = changed('Vite', { 'vite.config.js': 'export default {};' });
      assert.match(await follow(recipe), /got DecodeError: \w{0,3}\.?title at byte 4/);
    });
    await check('Vitest with the model outside include', async () => {
      const config = { compilerOptions: { experimentalDecorators: true }, include: ['other'] };
      const recipe = changed('Vitest', { 'tsconfig.json': JSON.stringify(config) });
      expectText(await follow(recipe).catch(String), UNCOMPILED);
    });
    await check("Vitest's cache, and clearing it", () => {
      const recipe = changed('Vitest');
      const folder = prepare(project, changed('Vitest', NO_SETTING));
      // The cache is on by default from version 5.
      const test = () => shell(folder, 'vitest run --experimental.fsModuleCache 2>&1 || true');
      expectText(test(), UNCOMPILED);
      writeFiles(folder, recipe.files);
      expectText(test(), UNCOMPILED);
      shell(folder, recipe.commands);
      expectText(test(), recipe.prints);
    });
  } finally {
    await browser.close();
  }
}

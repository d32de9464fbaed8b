import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { type Browser, chromium } from 'playwright-core';
import { runCommand } from './install';
import { check, firstExample, writeFiles } from './tools';

const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

const PAGE = `<!doctype html><link rel="icon" href="data:,">
  <script src="/watch.js"></script><script type="module" src="/main.js"></script>`;

const WATCH = `
  const violations = [];
  addEventListener('error', (event) => console.info(JSON.stringify({ error: event.message })));
  addEventListener('securitypolicyviolation', ({ blockedURI }) => {
    if (blockedURI === 'inline') console.info(JSON.stringify({ violations }));
    else violations.push(blockedURI);
  });`;

// Violations arrive late but in order, so one of our own marks the end of them.
const FINISH = `document.head.append(Object.assign(document.createElement('script'), { text: '0' }));`;

function findChromium(): string {
  const paths = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const path = process.env.CHROMIUM ?? paths.find(existsSync);
  if (!path) throw new Error('install chromium, or name a browser in the variable CHROMIUM');
  return path;
}

export function launch(): Promise<Browser> {
  return chromium.launch({ executablePath: findChromium(), args: QUIET });
}

function bundle(folder: string, experimentalDecorators: boolean, settings: string): string {
  writeFiles(folder, {
    ...firstExample('README.md'),
    'settings.ts': settings,
    'page.ts': `import './settings'; import './main'; ${FINISH}`,
    'tsconfig.json': { compilerOptions: { experimentalDecorators } },
  });
  const entryPoints = [join(folder, 'page.ts')];
  return buildSync({ entryPoints, bundle: true, format: 'esm', target: 'es2022', write: false })
    .outputFiles[0].text;
}

/** Runs a script in a page whose policy allows these sources, and returns the violations. */
async function visit(browser: Browser, script: string, sources: string): Promise<string[]> {
  const scripts: Record<string, string> = { '/watch.js': WATCH, '/main.js': script };
  const server = createServer(({ url = '' }, response) => {
    response.writeHead(200, {
      'Content-Type': `text/${url in scripts ? 'javascript' : 'html'}; charset=utf-8`,
      'Content-Security-Policy': `default-src 'none'; img-src data:; script-src ${sources}`,
    });
    response.end(scripts[url] ?? PAGE);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const page = await browser.newPage();
  try {
    const [message] = await Promise.all([
      page.waitForEvent('console', (each) => each.type() === 'info' && each.text().startsWith('{')),
      page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`),
    ]);
    const { error, violations } = JSON.parse(message.text());
    if (error) throw new Error(error);
    return violations;
  } finally {
    await page.close();
    server.close();
  }
}

const NO_COMPILING = "import { configure } from 'bytetag'; configure({ compile: false });";

const CASES = [
  { name: 'eval allowed', sources: "'self' 'unsafe-eval'", settings: '', violations: [] },
  // The one violation is the library asking whether it may compile.
  { name: 'eval forbidden', sources: "'self'", settings: '', violations: ['eval'] },
  {
    name: 'eval forbidden, compile: false',
    sources: "'self'",
    settings: NO_COMPILING,
    violations: [],
  },
];

/** The page's script is the source text of functions, which the build must leave self-contained. */
async function visitExplanation(browser: Browser, project: string): Promise<void> {
  runCommand(project, 'explain', '--html', 'greeting.html');
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(project, 'greeting.html')).href);
  await page.getByRole('tree').getByText('263').waitFor();
}

export async function checkBrowser(project: string): Promise<void> {
  const browser = await launch();
  try {
    for (const mode of ['standard', 'experimental']) {
      for (const { name, sources, settings, violations } of CASES) {
        await check(`Chromium: ${mode}, ${name}`, async () => {
          const script = bundle(join(project, 'browser'), mode === 'experimental', settings);
          assert.deepEqual(await visit(browser, script, sources), violations);
        });
      }
    }
    await check("Chromium: the command's page", () => visitExplanation(browser, project));
  } finally {
    await browser.close();
  }
}

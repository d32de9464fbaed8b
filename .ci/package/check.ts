// Tries the packed library outside the checkout, as users get it. Name groups to run only those:
//   npm ci --prefix .ci/package && npm ci --prefix .ci/recipes
//   npx tsx .ci/package/check.ts [group...]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkBrowser } from './browser';
import { checkBundles } from './bundles';
import { checkDeclarations } from './declarations';
import { checkFirstSteps } from './first-steps';
import { checkGitInstall, checkTarball, install, pack } from './install';
import { checkRecipes } from './recipes';
import { checkToolChains } from './tool-chains';

async function main(folder: string, chosen: string[]): Promise<void> {
  const tarball = pack(folder);
  const project = install(join(folder, 'from-tarball'), tarball);
  const groups: Record<string, () => Promise<void>> = {
    tarball: () => checkTarball(project, tarball),
    git: () => checkGitInstall(join(folder, 'from-git')),
    declarations: () => checkDeclarations(project),
    'tool-chains': () => checkToolChains(project),
    'first-steps': () => checkFirstSteps(project),
    recipes: () => checkRecipes(project),
    browser: () => checkBrowser(project),
    bundles: () => checkBundles(project),
  };
  const names = Object.keys(groups);
  for (const name of chosen.length > 0 ? chosen : names) {
    if (!names.includes(name)) throw new Error(`the groups are: ${names.join(', ')}`);
    await groups[name]();
  }
}

const folder = mkdtempSync(join(tmpdir(), 'bytetag-package-'));
main(folder, process.argv.slice(2))
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  })
  .finally(() => rmSync(folder, { recursive: true, force: true }));

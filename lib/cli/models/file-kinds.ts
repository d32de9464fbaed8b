/** @internal The name of a JavaScript or TypeScript file. */
export const SCRIPT = /\.[cm]?[jt]sx?$/;

/** @internal */
export function isTypeScript(file: string): boolean {
  return /\.[cm]?tsx?$/.test(file);
}

/** @internal */
export function isDescription(file: string): boolean {
  return file.endsWith('.ksy');
}

/** @internal */
export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file);
}

import { checkChoice } from '../io/options';

/** Settings for the whole process. */
export interface Settings {
  /**
   * Whether to generate code for each model. With `false`, `Function` is never touched. Default:
   * true, unless the platform forbids it. Results and errors are the same either way.
   */
  compile?: boolean;
}

let wanted = true;
let possible: boolean | undefined;

/** Changes the settings for all later calls. */
export function configure(settings: Settings): void {
  const { compile } = settings;
  checkChoice('compile', compile, true, false);
  wanted = compile ?? wanted;
}

/** @internal */
export function isCompiling(): boolean {
  return wanted && (possible ??= allowsGeneratedCode());
}

function allowsGeneratedCode(): boolean {
  try {
    return new Function('return true')() === true;
  } catch {
    return false;
  }
}

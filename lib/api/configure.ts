import { shortcuts } from '../codecs/model/model';
import { shortcutOf } from '../codecs/shortcut/shortcut';
import { setCompiling } from '../compile/generate';
import { checkChoice, checkOptions } from '../io/options';

shortcuts.of = shortcutOf;

/** Settings for the whole process. */
export interface Settings {
  /**
   * Whether to generate code for each model. With `false`, `Function` is never touched. Default:
   * true, unless the platform forbids it. Results and errors are the same either way.
   */
  compile?: boolean;
}

/**
 * Changes the settings for all later calls.
 * @example configure({ compile: false }); // never generate code
 */
export function configure(settings: Settings): void {
  checkOptions(settings, 'compile');
  const { compile } = settings;
  checkChoice('compile', compile, true, false);
  if (compile !== undefined) setCompiling(compile);
}

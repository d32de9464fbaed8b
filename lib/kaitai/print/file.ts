import type { Description, EnumSpec } from '../load/description';
import { hasWideConstants } from '../resolve/value-type';
import type { Analysis } from '../translate/analysis';
import { intLiteral } from '../translate/code';
import { constantNames, pascalCase } from '../translate/names';
import { ClassPrinter } from './class';
import { declarationsOf } from './declared-names';
import { Module } from './module';
import { comment, docComment } from './text';

/** One TypeScript file, for one description or several. The first gives the file its name. */
export class FilePrinter {
  private readonly module: Module;
  private readonly classes: ClassPrinter[];

  constructor(analysis: Analysis, descriptions: Description[]) {
    this.module = new Module(descriptions);
    this.classes = this.module.types.map((type) => new ClassPrinter(analysis, this.module, type));
  }

  get warnings(): string[] {
    const { descriptions, warnings } = this.module;
    return [...descriptions.flatMap((each) => each.warnings), ...warnings];
  }

  get rootClass(): string {
    return this.module.nameOf(this.module.descriptions[0].root);
  }

  print(): string {
    const { module } = this;
    const { descriptions, types } = module;
    const [{ root }] = descriptions;
    const [local, wanted] = [this.rootClass, pascalCase(root.id)];
    const enums = descriptions.flatMap(declarationsOf).filter((each) => each.kind === 'enum');
    const declarations = [
      ...enums.map((spec) => printEnum(spec, module.nameOf(spec))),
      ...this.classes.map((each, index) => each.print(types[index] !== root || local === wanted)),
      ...(local === wanted ? [] : [`export { ${local} as ${wanted} };`]),
    ];
    const parts = [
      printCredits(descriptions),
      module.printImports(),
      ...declarations,
      ...module.printHelpers(),
    ];
    return `${parts.join('\n\n')}\n`;
  }
}

function printCredits(descriptions: Description[]): string {
  const credits = descriptions.map(({ title, license, root }) =>
    [
      title?.trim(),
      `Imported from the Kaitai Struct description ${root.id}.`,
      license && `License: ${license}`,
    ]
      .filter(Boolean)
      .join('\n'),
  );
  return comment(...credits).trimEnd();
}

function printEnum(spec: EnumSpec, name: string): string {
  const wide = hasWideConstants(spec);
  const lines = spec.constants.map((constant, index) => {
    const { text } = intLiteral(constant.value, constant.radix);
    return `${docComment(constant)}${constantNames(spec)[index]}${wide ? ':' : ' ='} ${text},\n`;
  });
  if (!wide) return `export enum ${name} {\n${lines.join('')}}`;
  return `export const ${name} = {\n${lines.join('')}} as const;\nexport type ${name} = number | bigint;`;
}

import { join } from 'node:path';
import type { TypeNames } from '../../aop/types/type-names.js';
import { BeanweaveError } from '../../errors.js';
import { showPath } from '../../problems.js';
import { closest, quoteAll } from '../../suggest.js';
import { namesIn } from './find-file.js';

export const ERASED_HINT =
  "If it is a TypeScript interface, it is erased when it is compiled. Run 'beanweave generate' and load its module.\n" +
  "Or export a token beside it, and list that in the class's 'static interfaces':\n" +
  "export const Greeter = defineInterface<Greeter>('app.Greeter', ['greet']);";

const JAVA_LANG_HINT = 'Write the value where it is used, or use a placeholder.';

export function classNotFound(
  name: string,
  isSecret: boolean,
  classPath: readonly string[],
  names: TypeNames,
  builtIns: readonly string[],
): BeanweaveError {
  const steps = name.split('.');
  const simple = steps.pop()!;
  const neighbours = classPath
    .flatMap((root) => namesIn(join(root, ...steps)))
    .map((file) => [...steps, file.replace(/\.[cm]?[jt]s$/, '')].join('.'));
  const known = [...names.entries().map(([each]) => each), ...neighbours, ...builtIns];
  const isJava = /^(java|javax|org\.springframework)\./.test(name);
  const near =
    known.find((each) => each !== name && each.endsWith(`.${simple}`) && (!isJava || builtIns.includes(each))) ??
    closest(name, known);
  const instead = name.startsWith('java.lang.') ? JAVA_LANG_HINT : undefined;
  const file = isSecret ? 'its file' : `'${[...steps, simple].join('/')}.js'`;
  const otherwise = isJava
    ? 'It is a Java class that beanweave has no counterpart of. Name a Node class that does its job.'
    : `Put ${file} on the class path (${quoteAll(classPath.map(showPath), 'or')}), list it in the 'classes' option, or name it by path: './file.js#Export'.`;
  return new BeanweaveError(
    'BW_CLASS_NOT_FOUND',
    `'${name}' cannot be found.\n${instead ?? (near ? `Did you mean '${near}'?` : otherwise)}`,
  );
}

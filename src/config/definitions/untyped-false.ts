// Nothing shows the types inside an options object, so there the text 'false' stays text, which is truthy.
import { descriptionOf, type TextTarget } from '../../aop/types/descriptions.js';
import { isType, supertypesOf } from '../../aop/types/type.js';
import { builtInOf } from '../../factorybean/definitions/built-in.js';
import { convertsKey } from '../../factorybean/definitions/declared-text.js';
import type { BeanDefinition } from '../../factorybean/definitions/definition.js';
import { falseAsTextFinding, isFalseAsText } from '../../factorybean/definitions/false-text.js';
import { eachValue, isFlat, withInnerBeans } from '../../factorybean/definitions/references.js';
import type { Registry } from '../../factorybean/definitions/registry.js';
import type { Report } from '../../problems.js';
import { brief } from '../document/wording.js';

/** What `beanweave generate` has said of the parameters and properties of a bean's class. */
function declaredTargets({ className }: BeanDefinition): (TextTarget | undefined)[] {
  const owner = className?.type;
  const described = (isType(owner) ? supertypesOf(owner) : [owner]).flatMap(
    (each) => (each && descriptionOf(each)) ?? [],
  );
  return described.flatMap(({ methods, statics, properties }) => {
    const parameters = [...methods.values(), ...statics.values()].flatMap((signature) => signature.parameters);
    return [...parameters, ...properties.values()].map(({ text }) => text);
  });
}

function warnIn(definition: BeanDefinition, warn: Report): void {
  const properties = new Set(definition.properties.map(({ name }) => name));
  eachValue(definition, (options, label) => {
    if (options.kind !== 'props') return;
    const isArgument = !definition.collection && !properties.has(label);
    for (const [key, value] of options.entries) {
      if (key.kind !== 'text' || !isFalseAsText(value)) continue;
      // Spring's users often set a property to <props>, and mean text.
      if (!isArgument && value.written === undefined) continue;
      if (declaredTargets(definition).some((target) => convertsKey(target, key.text))) continue;
      warn(falseAsTextFinding(definition, value, `the option '${brief(key.text)}'`));
    }
  });
}

export function warnOfUntypedFalse(registry: Registry, warn: Report): void {
  for (const outermost of registry.definitions()) {
    if (outermost.abstract || isFlat(outermost)) continue;
    for (const definition of withInnerBeans(outermost, registry)) if (!builtInOf(definition)) warnIn(definition, warn);
  }
}

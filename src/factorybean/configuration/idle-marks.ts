// The decorators of a bean's class that do nothing, because of where they are or how the bean is declared.
import { ORDER } from '../../aop/shapes/roles.js';
import { annotatedMembers, annotationsOn, findAnnotation, type AnnotationType } from '../../aop/types/annotations.js';
import { lineageOf, type Class } from '../../aop/types/type.js';
import type { BeanDefinition } from '../definitions/definition.js';
import { LAZY, SCOPE } from '../autowiring/component-decorators.js';
import { BEAN, configuresBeans, ON_PROPERTY, PRIMARY, PROFILE } from '../definitions/configuration-marks.js';

const CHOOSING_MARKS: readonly AnnotationType[] = [PRIMARY, PROFILE, ON_PROPERTY];
const BEAN_METHOD_MARKS: readonly AnnotationType[] = [...CHOOSING_MARKS, SCOPE, LAZY];

function namesOf(marks: readonly AnnotationType[], type: Class, member?: string): string[] {
  const present = marks.filter((mark) => annotationsOn(type, member).some((each) => each.type === mark));
  return present.map(({ annotationName }) => annotationName.replace('beanweave.', ''));
}

function idleOnMember(owner: Class, member: string): string[] {
  if (!findAnnotation(BEAN, owner, member)) {
    return namesOf(BEAN_METHOD_MARKS, owner, member).map(
      (name) => `has ${name} on '${member}', where it does nothing.\nIt goes on a Bean() method, or on a class.`,
    );
  }
  return namesOf([ORDER], owner, member).map(
    () => `has Order on '${member}', where it does nothing.\nPut it on the bean's class, or set the bean's 'order'.`,
  );
}

/** Each completes a sentence that starts with the bean. */
export function idleMarksOf(type: Class, definition: BeanDefinition): string[] {
  const problems = lineageOf(type).flatMap((owner) =>
    annotatedMembers(owner).flatMap((member) => idleOnMember(owner, member)),
  );
  if (!definition.configuration && configuresBeans(type)) {
    problems.push(
      'is of a configuration class, whose decorators do nothing in a bean that is declared like this.\n' +
        'Pass the class to loadContext or to Import, or have a scan find it.',
    );
  }
  const ofClass = definition.isScanned ? [] : namesOf(CHOOSING_MARKS, type);
  const where = definition.beanMethod ? 'Put it on the Bean() method.' : 'Say it where the bean is declared.';
  for (const name of ofClass.filter((each) => each !== 'Primary' || !definition.primary))
    problems.push(`has ${name} on its class, which only counts in a scan or an Import.\n${where}`);
  return problems;
}

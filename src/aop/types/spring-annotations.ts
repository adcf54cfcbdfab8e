// What Spring and Java call the annotations of this library's decorators.
import type { AnnotationType } from './annotations.js';
import { tokenNamed, type Token } from './tokens.js';

const CALLBACKS = ['PostConstruct', 'PreDestroy'];

const BY_PACKAGE = Object.entries({
  'org.springframework.stereotype': ['Component', 'Service', 'Repository', 'Controller'],
  'org.springframework.context.annotation': [
    'Configuration',
    'Bean',
    'Scope',
    'Lazy',
    'Primary',
    'Profile',
    'Import',
    'ComponentScan',
  ],
  'org.springframework.context.event': ['EventListener'],
  'org.springframework.beans.factory.annotation': ['Autowired', 'Qualifier'],
  'org.springframework.core.annotation': ['Order'],
  'org.aspectj.lang.annotation': ['Aspect'],
  'javax.annotation': CALLBACKS,
  'jakarta.annotation': CALLBACKS,
});

const OWN_BY_SPRING_NAME = new Map<string, string>(
  BY_PACKAGE.flatMap(([prefix, names]) => names.map((name) => [`${prefix}.${name}`, `beanweave.${name}`] as const)),
);

export function ownAnnotationFor(springName: string): Token | undefined {
  const ownName = OWN_BY_SPRING_NAME.get(springName);
  return ownName === undefined ? undefined : tokenNamed(ownName);
}

export function springNamesOf({ annotationName }: AnnotationType): string[] {
  return [...OWN_BY_SPRING_NAME].flatMap(([springName, ownName]) => (ownName === annotationName ? springName : []));
}

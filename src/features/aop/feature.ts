import { parsePointcut, parseTypePattern } from '../../aop/pointcut-language/parse.js';
import type { BlockReader } from '../../config/blocks/block-reader.js';
import { listOf, type Bean, type Block } from '../../config/document/document.js';
import type { CheckText, Declaring, Feature } from '../../config/extension/feature.js';
import { ADVISOR_BUILT_INS } from '../../factorybean/advisors/built-ins.js';
import { AUTO_PROXY_BUILT_INS } from '../../factorybean/autoproxy/built-ins.js';
import { PROXY_BUILT_INS } from '../../factorybean/proxies/built-ins.js';
import { TARGET_BUILT_INS } from '../../factorybean/targets/built-ins.js';
import { AopReader } from './aop-reader.js';
import type { AopSections } from './document.js';
import { useSharedCreator } from '../../config/definitions/shared-creator.js';
import { readAopConfig, readAspectjAutoproxy } from './xml.js';

const TAKES_EXPRESSION = /^(org\.springframework\.aop\.aspectj\.)?AspectJExpressionPointcut(Advisor)?$/;

function checkPointcuts(block: Block<AopSections>, check: CheckText): void {
  const checkNamed = (pointcuts: object = {}): void =>
    Object.keys(pointcuts).forEach((id) => check(pointcuts, id, parsePointcut));
  for (const { class: className = '', properties } of Object.values((block.beans ?? []) as Record<string, Bean>)) {
    if (properties?.expression !== undefined && TAKES_EXPRESSION.test(className))
      check(properties, 'expression', parsePointcut);
  }
  for (const { pointcuts, advisors = [], aspects = [] } of listOf(block.aop)) {
    checkNamed(pointcuts);
    for (const advisor of advisors) check(advisor, 'pointcut', parsePointcut);
    for (const aspect of aspects) {
      checkNamed(aspect.pointcuts);
      for (const advice of aspect.advice ?? []) check(advice, 'pointcut', parsePointcut);
      for (const parents of aspect.declareParents ?? []) check(parents, 'typesMatching', parseTypePattern);
    }
  }
}

function declareAutoproxy(reader: BlockReader, block: Block<AopSections>, { declarations }: Declaring): void {
  if (!block.aspectjAutoproxy) return;
  const settings = block.aspectjAutoproxy === true ? {} : block.aspectjAutoproxy;
  const creator = useSharedCreator(declarations, reader, settings, reader.positions.ofKey(block, 'aspectjAutoproxy'));
  creator.appliesDecorators = true;
  creator.includes.push(...reader.writtenList(settings, 'include', /$^/));
}

export const AOP: Feature<AopSections> = {
  namespace: 'aop',
  sections: [
    {
      key: 'aspectjAutoproxy',
      element: 'aop:aspectj-autoproxy',
      turn: 'after beans',
      repeats: 'single',
      readXml: readAspectjAutoproxy,
      declare: declareAutoproxy,
    },
    {
      key: 'aop',
      element: 'aop:config',
      turn: 'after beans',
      // Any bean may be an advisor, which only its class can tell, and ties in order go by declaration.
      repeats: 'ordered',
      isSelfContained: true,
      readXml: readAopConfig,
      declare(reader, block, { declarations }) {
        for (const config of listOf(block.aop)) AopReader.of(declarations).readConfig(reader, config);
      },
    },
  ],
  builtIns: [...PROXY_BUILT_INS, ...AUTO_PROXY_BUILT_INS, ...ADVISOR_BUILT_INS, ...TARGET_BUILT_INS],
  checkBlock: checkPointcuts,
};

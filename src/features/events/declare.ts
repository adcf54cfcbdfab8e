// Turns an entry of `listeners` into a bean.
import { parseExpression } from '../../expressions/index.js';
import {
  builtInDefinition,
  didYouMean,
  quoteAll,
  text,
  type BlockReader,
  type Declarations,
  type ValueDefinition,
} from '../../seam/index.js';
import { DeclaredListener } from './declared-listener.js';
import { PHASES, type ListenerEntry } from './document.js';

const TEXT_KEYS = ['ref', 'method', 'phase', 'condition', 'order', 'fallbackExecution'] as const;

type Values = Partial<Record<keyof ListenerEntry, ValueDefinition | undefined>>;

function checkPhase(reader: BlockReader, entry: ListenerEntry, { phase, fallbackExecution }: Values): void {
  if (phase?.kind === 'text' && !PHASES.some((each) => each === phase.text)) {
    const hint = didYouMean(phase.text, PHASES, `It can be ${quoteAll(PHASES, 'or')}.`);
    reader.refuse('BW_INVALID_VALUE', `A listener has no phase '${phase.text}'.${hint}`, phase.place);
  }
  if (fallbackExecution && entry.phase === undefined) {
    const message = "'fallbackExecution' is for a listener that has a 'phase'.\nGive it one, such as AFTER_COMMIT.";
    reader.refuse('BW_INVALID_DEFINITION', message, fallbackExecution.place);
  }
}

export function declareListener(reader: BlockReader, entry: ListenerEntry, declarations: Declarations): void {
  const { problems, positions } = reader;
  const values: Values = {};
  for (const key of TEXT_KEYS) {
    const written = reader.written(entry, key);
    values[key] = written && text(written.text, written.place);
  }
  checkPhase(reader, entry, values);
  const { condition } = values;
  const expression =
    condition?.kind === 'text' ? reader.attempt(condition.place, () => parseExpression(condition.text)) : undefined;
  const className = reader.written(entry, 'event');
  if (!className || reader.problems > problems || positions.isDamaged(entry)) return;
  values.event = { kind: 'class', className, place: className.place };
  declarations.classNames.push(className);
  declarations.mentionedTypes.push(...(expression?.types ?? []));
  const name = declarations.generateName('listener entry');
  declarations.add({ ...builtInDefinition(DeclaredListener, name, positions.of(entry), values), internal: true });
}

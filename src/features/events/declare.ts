// Turns an entry of `listeners` into a bean.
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

const KEYS = ['event', 'ref', 'method', 'phase', 'condition', 'order', 'fallbackExecution'] as const;

function check(reader: BlockReader, entry: ListenerEntry, values: Record<string, ValueDefinition | undefined>): void {
  const { event, phase, fallbackExecution } = values;
  if (event?.kind === 'text' && event.text.includes(','))
    reader.refuse('BW_INVALID_VALUE', "A listener has one 'event'.\nWrite an entry for each class.", event.place);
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
  const values: Record<string, ValueDefinition | undefined> = {};
  for (const key of KEYS) {
    const written = reader.written(entry, key);
    values[key] = written && text(written.text, written.place);
  }
  check(reader, entry, values);
  if (reader.problems > problems || positions.isDamaged(entry)) return;
  const name = declarations.generateName('listener entry');
  declarations.add({
    ...builtInDefinition(DeclaredListener, name, positions.of(entry), values),
    internal: true,
  });
}

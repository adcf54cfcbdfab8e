// With --profile, a block that those profiles leave off, and that cannot be resolved, stays out of the module.
import { allBlocksOf, keepRefusal } from '../../../config/document/block-problems.js';
import { listOf, type Block } from '../../../config/document/document.js';
import type { PlacedDocument, Positions } from '../../../config/document/positions.js';
import type { ProfileBlock } from '../../../config/loading/collector.js';
import type { Draft } from '../../../config/loading/load-blueprint.js';
import type { ErrorCode } from '../../../errors.js';
import type { Finding } from '../../../problems.js';

const UNRESOLVED = new Set<ErrorCode>([
  'BW_CLASS_NOT_FOUND',
  'BW_CLASS_LOAD_FAILED',
  'BW_FILE_UNREADABLE',
  'BW_UNSUPPORTED',
  'BW_SCHEMA',
  'BW_SYNTAX',
  'BW_POINTCUT_SYNTAX',
]);
const LEFT_OUT = 'This block was left out of the generated module.';

function keyOf(block: Block, positions: Positions): string {
  return `${positions.file.path} ${positions.of(block).offset}`;
}

/** The block that a problem lies in, or else the last one that can have imported its file. */
function blockOf({ place }: Finding, blocks: readonly ProfileBlock[]): ProfileBlock | undefined {
  const startsBefore = ({ block, positions }: ProfileBlock): boolean =>
    positions.file.path === place?.file.path && positions.of(block).offset! <= (place.offset ?? 0);
  return blocks.findLast(startsBefore) ?? blocks.findLast(({ block }) => /"imports?":/.test(JSON.stringify(block)));
}

export function isOfLeftOutBlock({ message }: Finding): boolean {
  return message.startsWith(LEFT_OUT);
}

export class LeftOutBlocks {
  readonly #blocks = new Map<string, { readonly profile: string; readonly reason: string }>();

  get notes(): string[] {
    return Array.from(
      this.#blocks.values(),
      ({ profile, reason }) => `Left out a block of the profile '${profile}': ${reason}`,
    );
  }

  /** False if the runs show no further block to leave out. */
  addFrom(runs: readonly Draft[], given: Draft): boolean {
    const { size } = this.#blocks;
    const needed = new Set(
      given.profileBlocks.flatMap(({ block, positions, isOn }) => (isOn ? keyOf(block, positions) : [])),
    );
    for (const { profileBlocks, problems } of runs) {
      const spare = profileBlocks.filter(({ block, positions, isOn }) => isOn && !needed.has(keyOf(block, positions)));
      for (const problem of problems.filter(({ code }) => UNRESOLVED.has(code))) {
        const found = blockOf(problem, spare);
        if (!found || this.#blocks.has(keyOf(found.block, found.positions))) continue;
        const entry = { profile: listOf(found.block.profile).join(','), reason: problem.message.split('\n')[0]! };
        this.#blocks.set(keyOf(found.block, found.positions), entry);
      }
    }
    return this.#blocks.size > size;
  }

  /** Empties the blocks in a document that has just been read, so that turning one on fails the load. */
  applyTo({ document, positions }: PlacedDocument): void {
    for (const block of this.#blocks.size > 0 ? allBlocksOf(document) : []) {
      const { reason } = this.#blocks.get(keyOf(block, positions)) ?? {};
      if (reason === undefined) continue;
      positions.remove(block, new Set(Object.keys(block).filter((key) => key !== 'profile')));
      const message = `${LEFT_OUT} ${reason}\nMend that, and run 'beanweave generate' again.`;
      keepRefusal(block, positions, { code: 'BW_STALE_MODULE', message, place: positions.of(block) });
    }
  }
}

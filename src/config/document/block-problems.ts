// A block whose profile is off may hold anything. So what is wrong in a block that has a profile is kept in the document,
// under `refused`, and only counts for a load that turns the block on.
import type { Finding, Report } from '../../problems.js';
import { blocksIn, type Block } from './document.js';
import type { PlacedDocument, Positions } from './positions.js';

/** Hears of a problem, and of the innermost block that it lies in. */
export type ReportIn = (block: object | undefined, finding: Finding) => void;

/** The block and all blocks in it, outermost first. */
export function allBlocksOf(block: Block): Block[] {
  return [block, ...blocksIn(block).flatMap(allBlocksOf)];
}

function blocksUnderProfiles(block: Block): Block[] {
  return block.profile === undefined ? blocksIn(block).flatMap(blocksUnderProfiles) : allBlocksOf(block);
}

export function keepRefusal(block: Block, positions: Positions, { code, message, bean, place }: Finding): void {
  const offset = place?.offset ?? 0;
  const node = block as Record<string, unknown>;
  if (!block.refused) positions.put(node, 'refused', positions.place([], offset), offset);
  const part = positions.place({ code, message, ...(bean !== undefined && { bean }) }, offset);
  positions.push(node.refused as unknown[], part, offset);
}

/** What the block itself has kept, without the blocks in it. */
export function refusalsOf({ refused = [] }: Block, positions: Positions): Finding[] {
  return refused.map((part) => ({ ...part, place: positions.of(part) }));
}

/** Runs a reader. Of the problems that it finds, those under a profile go into the document, and the rest to `report`. */
export function keepingRefusals(
  report: Report,
  read: (reportIn: ReportIn) => PlacedDocument | undefined,
): PlacedDocument | undefined {
  const found: [object | undefined, Finding][] = [];
  const result = read((block, finding) => void found.push([block, finding]));
  const underProfiles = new Set<object | undefined>(
    result && found.length > 0 ? blocksUnderProfiles(result.document) : [],
  );
  // Through YAML aliases, one mistake is found once for each use.
  const seen = new Set<string>();
  for (const [block, finding] of found) {
    const keeper = underProfiles.has(block) ? block : undefined;
    const problem = finding.message.replace(`Bean '${finding.bean}'`, '');
    const identity = `${keeper && result!.positions.of(keeper).offset} ${finding.place?.offset} ${problem}`;
    if (seen.has(identity)) continue;
    seen.add(identity);
    if (keeper) keepRefusal(keeper, result!.positions, finding);
    else report(finding);
  }
  return result;
}

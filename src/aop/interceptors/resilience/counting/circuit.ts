// The states of a circuit. It has no timer: time moves it on when a call arrives or its state is read.
import { OutcomeWindow } from './outcome-window.js';

export type CircuitState = 'closed' | 'open' | 'half-open';

export type Outcome = 'success' | 'failure' | 'uncounted';

/** The breaker that the circuit belongs to. */
export interface CircuitOwner {
  readonly failureRateThreshold: number;
  readonly slidingWindowSize: number;
  readonly minimumNumberOfCalls: number;
  readonly waitDurationInOpenState: number;
  readonly permittedNumberOfCallsInHalfOpenState: number;
  stateChanged(from: CircuitState, to: CircuitState): void;
}

/** Lets a call through. The calls of a closed circuit share one, and each probe has its own. */
export class Pass {
  constructor(
    private readonly circuit: Circuit,
    readonly isProbe: boolean,
    /** Undefined for a probe whose outcome is no longer awaited. */
    public spell: Spell | undefined,
  ) {}

  /** Records a success, and hands the result on. */
  readonly succeeded = (result: unknown): unknown => {
    this.circuit.record(this, 'success');
    return result;
  };
}

/** Milliseconds after which probes that neither end nor time out stop keeping others from their places. */
const PATIENCE = 60_000;
/** Nobody knows when the probes will have ended. */
const HALF_OPEN_RETRY_AFTER = 1000;

/** One stay in a state. A call only counts in the spell that it began in. */
class Spell {
  readonly window = new OutcomeWindow();
  readonly probes = new Set<Pass>();
  sharedPass: Pass | undefined;
  /** When the spell began, or its latest probe. */
  since = performance.now();

  constructor(readonly state: CircuitState) {}
}

export class Circuit {
  #spell = new Spell('closed');

  /** A reload gives the circuit its next owner. */
  constructor(public owner: CircuitOwner) {}

  get state(): CircuitState {
    if (this.#spell.state === 'open' && this.#timeLeft() <= 0) this.#moveTo('half-open');
    // A reload may have lowered the number of probes to those that have ended.
    if (this.#spell.state === 'half-open') this.#judgeProbes();
    return this.#spell.state;
  }

  /** For a refusal, in milliseconds. */
  get retryAfter(): number {
    const isOpen = this.#spell.state === 'open';
    const wait = isOpen ? this.#timeLeft() : Math.min(this.owner.waitDurationInOpenState, HALF_OPEN_RETRY_AFTER);
    return Math.max(Math.ceil(wait), 1);
  }

  /** Undefined if the call is refused. */
  admit(): Pass | undefined {
    const { state } = this;
    if (state === 'closed') return (this.#spell.sharedPass ??= new Pass(this, false, this.#spell));
    return state === 'half-open' ? this.#admitProbe() : undefined;
  }

  record(pass: Pass, outcome: Outcome): void {
    const spell = this.#spell;
    if (pass.spell !== spell) return;
    if (pass.isProbe) return this.#endProbe(pass, outcome);
    if (outcome === 'uncounted') return;
    const { slidingWindowSize: size, minimumNumberOfCalls: minimum } = this.owner;
    spell.window.add(outcome === 'failure', size);
    if (spell.window.calls >= Math.min(minimum, size) && this.#isFailing()) this.#moveTo('open');
  }

  #admitProbe(): Pass | undefined {
    const spell = this.#spell;
    const { probes, window } = spell;
    if (performance.now() - spell.since > Math.max(this.owner.waitDurationInOpenState, PATIENCE)) probes.clear();
    if (window.calls + probes.size >= this.owner.permittedNumberOfCallsInHalfOpenState) return undefined;
    const probe = new Pass(this, true, spell);
    probes.add(probe);
    spell.since = performance.now();
    return probe;
  }

  #endProbe(probe: Pass, outcome: Outcome): void {
    const { probes, window } = this.#spell;
    probe.spell = undefined;
    probes.delete(probe);
    if (outcome !== 'uncounted') window.add(outcome === 'failure', Infinity);
    this.#judgeProbes();
  }

  #judgeProbes(): void {
    if (this.#spell.window.calls < this.owner.permittedNumberOfCallsInHalfOpenState) return;
    this.#moveTo(this.#isFailing() ? 'open' : 'closed');
  }

  #isFailing(): boolean {
    const { calls, failures } = this.#spell.window;
    return failures * 100 >= calls * this.owner.failureRateThreshold;
  }

  #timeLeft(): number {
    return this.owner.waitDurationInOpenState - (performance.now() - this.#spell.since);
  }

  #moveTo(state: CircuitState): void {
    const from = this.#spell.state;
    this.#spell = new Spell(state);
    this.owner.stateChanged(from, state);
  }
}

export interface ChainChange {
  readonly bean: string;
  readonly method: string;
  /** The names of the advice, from the outside in. They are the same in both if only an advice bean was replaced. */
  readonly before: readonly string[];
  readonly after: readonly string[];
}

/** What `ctx.reload()` resolves to. */
export interface ReloadSummary {
  /** Each method whose advice has changed. */
  readonly changed: readonly ChainChange[];
}

/** Node fires a timer at once if it is set for longer than this. */
export const LONGEST_TIMER = 2 ** 31 - 1;

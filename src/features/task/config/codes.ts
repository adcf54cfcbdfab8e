export const TASK_CODES = {
  BW_TASK_REJECTED: "An executor's queue was full, so an `Async()` call did not run.",
  BW_TASK_FAILED: 'Warning: a scheduled job failed, or an `Async()` call that nobody awaited; see `cause`.',
  BW_TASK_SKIPPED: "Warning: a job's run was left out, because its lock could not be had from the store in time.",
  BW_TASK_LOCK_LOST: "Warning: a running job's lease could not be renewed, so another replica may begin the job.",
} as const;

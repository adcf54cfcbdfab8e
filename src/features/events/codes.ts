export const EVENT_CODES = {
  BW_LISTENER_SKIPPED:
    'Warning: a transactional listener did not run, since its event was published outside a transaction.',
} as const;

import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    restoreMocks: true,
    // Under the profile `prod`, all the files would share one database and one cache.
    fileParallelism: false,
    // beanweave may import your classes, so Vitest has to process it too.
    server: { deps: { inline: ['beanweave'] } },
  },
});

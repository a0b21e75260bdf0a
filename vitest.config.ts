import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['src/**/*.test.ts', 'tests/**/*.test.ts'],
    // These only catch hangs: a whole solve on a busy machine must fit.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});

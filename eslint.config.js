import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  { ignores: ['**/dist', '.tap', 'samples/orders/src/beans.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.ts', '**/*.cts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts', 'src/**/*.cts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      // What a target or advice throws is passed on unchanged, whatever it is.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
    },
  },
  // Fixtures declare parameters that only their names or their count matter for.
  { files: ['test/**', 'samples/**', 'bench/**'], rules: { 'no-unused-vars': ['error', { args: 'none' }] } },
  { files: ['test/**/*.ts', 'samples/**/*.ts'], rules: { 'no-unused-vars': 'off' } },
);

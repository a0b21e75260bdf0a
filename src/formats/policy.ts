/**
 * What the page may load and run: its own files and WebAssembly, but no generated JavaScript.
 * Monaco and Plotly need inline styles. Every directive here also works in a `<meta>` element.
 */
export const CONTENT_SECURITY_POLICY: string = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

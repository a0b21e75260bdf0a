/** A part of the solver that can be replaced, and that tells its users what to cite. */
export interface Cited {
  readonly name: string;
  /** BibTeX. */
  readonly citation: string;
}

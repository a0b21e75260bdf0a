import { parseDate } from '../../model/dates';
import { InputError } from '../../model/diagnostic';
import { TIME_SCALES } from '../../model/time-scales';
import type { Call, Definition } from '../builtins/builtin';
import { LanguageError } from '../errors';
import { offerChoices } from '../suggest';
import { scalar, type Tensor } from '../tensor';

function date([text, written = 'UTC']: string[], { graph }: Call): Tensor {
  const scale = TIME_SCALES.find((own) => own === written.toUpperCase());
  if (!scale)
    throw new LanguageError(`"${written}" is not a time scale${offerChoices(written, TIME_SCALES)}`);
  try {
    return scalar(graph.constant(parseDate(text, scale)));
  } catch (error) {
    throw error instanceof InputError ? new LanguageError(error.message) : error;
  }
}

export const DATES: Definition[] = [
  {
    signature: 'date(text, scale?)',
    doc: 'A date such as "2026-11-01T12:30:00", as seconds past J2000 in TDB. The scale of the text is "UTC" (the default), "TT" or "TDB".',
    lowerText: date,
  },
];

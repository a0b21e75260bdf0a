import { expose } from 'comlink';
import { languageService } from '../src/app/language/service';

expose(languageService);

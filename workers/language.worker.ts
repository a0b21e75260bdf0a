import { languageService } from '../src/editor/service';
import { exposeService } from './expose';

exposeService(languageService);

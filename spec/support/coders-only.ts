import { shortcuts } from '../../lib/codecs/model/model';
import './interpreted';

shortcuts.of = undefined;

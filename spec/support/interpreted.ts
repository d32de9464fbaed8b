import { configure } from 'bytetag';

configure({ compile: false });

import { SchemeContext } from '../core/scheme.context.js';
import type { OpenEndpointsFacts } from './openendpoints.verifier.js';

export interface OpenEndpointsVerification {
  facts: OpenEndpointsFacts;
}

export const scheme = new SchemeContext<OpenEndpointsVerification>('OpenEndpoints');

/** The token of what was given to `OneAccessModule.forRoot`. */
export const MODULE_OPTIONS = Symbol('ONEACCESS_OPTIONS');

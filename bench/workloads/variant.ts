/** The build that measures `construct: false` turns this off. */
export const construct = true;

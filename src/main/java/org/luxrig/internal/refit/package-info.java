/**
 * Fitting a link's model to a scheme's own known frames, for adapting and for training on a rig.
 */
package org.luxrig.internal.refit;

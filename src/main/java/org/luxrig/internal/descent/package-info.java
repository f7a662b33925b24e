/**
 * What the training of every scheme shares: choosing the noise to train in, and keeping a result
 * only if it is better.
 */
package org.luxrig.internal.descent;

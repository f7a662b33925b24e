/** Filters, resampling, timing recovery and statistics. Knows nothing of light or of files. */
package org.luxrig.signal;

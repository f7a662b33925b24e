/** On-off keying: the baseline. */
package org.luxrig.scheme.ook;

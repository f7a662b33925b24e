/** What every layer shares: the three kinds of failure, and progress reports. */
package org.luxrig;

/** The one loop that sends frames and counts their errors. */
package org.luxrig.run;

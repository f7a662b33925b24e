/** The one loop that sends frames and counts their errors, and the folder that records a run. */
package org.luxrig.run;

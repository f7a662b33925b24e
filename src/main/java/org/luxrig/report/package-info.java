/** Tables, figures and the HTML report. */
package org.luxrig.report;

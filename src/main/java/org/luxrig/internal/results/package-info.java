/** A task's result, how a run saves it so as to resume, and how results become a report. */
package org.luxrig.internal.results;

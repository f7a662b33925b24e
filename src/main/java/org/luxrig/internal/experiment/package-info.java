/**
 * Reads an experiment's steps, expands them into tasks, and runs the tasks that the run's folder
 * does not hold yet.
 */
package org.luxrig.internal.experiment;

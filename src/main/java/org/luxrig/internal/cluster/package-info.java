/** Runs an experiment's simulations and training as Slurm job arrays. */
package org.luxrig.internal.cluster;

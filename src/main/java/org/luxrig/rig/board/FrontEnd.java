package org.luxrig.rig.board;

/** The simulated light path between a software board's LED pin and its ADC pin. */
public interface FrontEnd {
  /** Starts a burst, with the front end settled at the burst's idle level. */
  Run begin(Start start, double sampleRateHz, double idleLevel);

  /** The light path during one burst. */
  interface Run {
    /** How many drive levels must have been played for the next sample to be known. */
    int levelsNeeded();

    /** Plays the next drive level, from 0 to 1. */
    void play(double level);

    /** Takes the next sample, from 0 to 1 within the ADC's range. */
    double sample();
  }
}

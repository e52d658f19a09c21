package stryker;

/** What this method throws counts as its caller's own `throw`, not as a failed JVM check. */
public @interface Deliberate {}

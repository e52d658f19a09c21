package bank;

/** An account that meets its contracts. Amounts are in cents. */
public class Account {
    public static final int LIMIT = 1_000_000_000;

    private /*@ spec_public @*/ int balance;

    //@ public invariant 0 <= balance && balance <= LIMIT;

    //@ ensures balance == 0;
    public Account() {}

    //@ ensures \result == balance;
    public /*@ pure @*/ int balance() {
        return balance;
    }

    /*@ requires 0 < amount && balance + amount <= LIMIT;
      @ assignable balance;
      @ ensures balance == \old(balance) + amount;
      @*/
    public void deposit(int amount) {
        balance += amount;
    }

    /*@ public normal_behavior
      @   requires 0 < amount && amount <= balance;
      @   assignable balance;
      @   ensures balance == \old(balance) - amount;
      @ also public exceptional_behavior
      @   requires amount <= 0 || amount > balance;
      @   assignable \nothing;
      @   signals_only IllegalArgumentException;
      @*/
    public void withdraw(int amount) {
        if (amount <= 0 || amount > balance) {
            throw new IllegalArgumentException("cannot withdraw " + amount);
        }
        balance -= amount;
    }

    /*@ requires to != this && 0 < amount && amount <= balance && to.balance + amount <= LIMIT;
      @ assignable balance, to.balance;
      @ ensures balance == \old(balance) - amount && to.balance == \old(to.balance) + amount;
      @*/
    public void transfer(Account to, int amount) {
        withdraw(amount);
        to.deposit(amount);
    }
}

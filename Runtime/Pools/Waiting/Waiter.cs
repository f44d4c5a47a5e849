namespace AllocGen;

/// <summary>A call that waits for a sample. Whoever takes it out of the queue, under the pool's lock, decides how it ends.</summary>
internal abstract class Waiter
{
    // The links of the queue. Next also links the waiters of a Sequel.
    public Waiter? Previous;
    public Waiter? Next;
    public bool IsQueued;

    /// <summary>The timestamp at which it joined the queue, or 0 if waits are not being timed.</summary>
    public long StartedAt;

    /// <summary>Called under the pool's lock, so it runs no user code, and cannot fail.</summary>
    /// <returns>Whether <see cref="Wake"/> must follow. If not, the waiter may be in use again already.</returns>
    public abstract bool Decide(WaitOutcome outcome, BufferCell? sample = null);

    /// <summary>Called outside the pool's lock. It never throws.</summary>
    /// <returns>The sample, if the caller that it was meant for can never be resumed.</returns>
    public virtual BufferCell? Wake() => null;
}

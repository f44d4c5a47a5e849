namespace AllocGen;

/// <summary>A call that waits for a sample. Whoever takes it out of the queue, under the pool's lock, decides how it ends.</summary>
internal abstract class Waiter
{
    public Waiter? Previous;
    public Waiter? Next;
    public bool IsQueued;

    /// <summary>The timestamp at which it joined the queue, or 0 if waits are not being timed.</summary>
    public long StartedAt;

    public abstract void Serve(Claim claim);

    public abstract void Fail(Exception error);
}

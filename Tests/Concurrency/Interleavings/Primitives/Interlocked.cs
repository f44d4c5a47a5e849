using System.Diagnostics.CodeAnalysis;
using System.Numerics;
namespace AllocGen;

internal static class Interlocked
{
    /// <summary>The process-wide barriers of this run.</summary>
    public static int Barriers { get; private set; }

    public static T CompareExchange<T>([NotNullIfNotNull(nameof(value))] ref T location, T value, T comparand)
    {
        Scheduler.FencedStep();
        T seen = location;
        if (typeof(T).IsValueType ? EqualityComparer<T>.Default.Equals(seen, comparand) : ReferenceEquals(seen, comparand))
        {
            location = value;
        }

        return Scheduler.Done(seen);
    }

    [return: NotNullIfNotNull(nameof(location))]
    public static T Exchange<T>([NotNullIfNotNull(nameof(value))] ref T location, T value)
    {
        Scheduler.FencedStep();
        (T seen, location) = (location, value);
        return Scheduler.Done(seen);
    }

    public static T Add<T>(ref T location, T amount) where T : IBinaryInteger<T>
    {
        Scheduler.FencedStep();
        return Scheduler.Done(location = unchecked(location + amount));
    }

    public static T Increment<T>(ref T location) where T : IBinaryInteger<T> => Add(ref location, T.One);

    public static T Decrement<T>(ref T location) where T : IBinaryInteger<T> => Add(ref location, -T.One);

    public static T Or<T>(ref T location, T bits) where T : IBinaryInteger<T>
    {
        Scheduler.FencedStep();
        (T seen, location) = (location, location | bits);
        return Scheduler.Done(seen);
    }

    public static void MemoryBarrier() => Scheduler.FencedStep();

    public static void MemoryBarrierProcessWide()
    {
        Scheduler.Step();
        Scheduler.Racing?.PublishAll();
        Scheduler.Done(++Barriers);
    }
}

using System.Collections.Concurrent;

namespace AllocGen;

public abstract partial class Allocator
{
    /// <summary>
    /// Memory on the pinned GC heap.
    /// Its <see cref="Memory{T}"/> is backed by an array, and a stray span into it never touches freed memory.
    /// </summary>
    public static Allocator SystemMemory { get; } = new SystemAllocator();

    /// <summary>Memory from the C heap, which is given back as soon as it is freed, and never by a finalizer.</summary>
    public static Allocator NativeMemory { get; } = new NativeAllocator();

    private static readonly ConcurrentDictionary<string, Allocator> s_registered = new(StringComparer.Ordinal)
    {
        [SystemMemory.MemoryType] = SystemMemory,
        [NativeMemory.MemoryType] = NativeMemory,
    };

    private static volatile Allocator s_default = SystemMemory;

    /// <summary>
    /// The allocator of sources and arenas that are created from now on and name none. At first it is <see cref="SystemMemory"/>.
    /// </summary>
    public static Allocator Default
    {
        get => s_default;
        set => s_default = value ?? throw new ArgumentNullException(
            nameof(value), "Allocator.Default cannot be null. Set it to Allocator.SystemMemory to undo a change.");
    }

    /// <summary>Makes an allocator known by the name that policies use, in place of any that had the name.</summary>
    /// <param name="name">The name; letter case matters.</param>
    /// <param name="allocator">The allocator.</param>
    public static void Register(string name, Allocator allocator)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(allocator);
        s_registered[name] = allocator;
    }

    /// <summary>Looks an allocator up.</summary>
    /// <param name="name">A registered name, or <see langword="null"/> for <see cref="Default"/>.</param>
    /// <returns>The allocator, or <see langword="null"/> if the name is unknown.</returns>
    public static Allocator? Find(string? name) => name is null ? Default : s_registered.GetValueOrDefault(name);

    /// <summary>Picks a constructor's allocator over the policy's, and that over the default.</summary>
    internal static Allocator Resolve(Allocator? given, string? policyName, string ownerName) =>
        given ?? Find(policyName) ?? throw Errors.UnknownAllocator(ownerName, policyName, s_registered.Keys);
}

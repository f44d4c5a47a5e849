using static AllocGen.Analyzers.Symbols.TypeCategory;
using static AllocGen.Analyzers.Values.ThrownExceptions;

namespace AllocGen.Analyzers.Contracts;

/// <summary>What a member does to ownership, and how it can fail.</summary>
internal sealed record KnownApi(CallEffect Effect, ThrownExceptions Throws)
{
    public static readonly KnownApi Unknown = new(CallEffect.Default, Call);
}

/// <summary>The one table of known members. To teach the analyzers an API, add a row.</summary>
internal static class KnownApis
{
    // Stands for every member of the category that has no row.
    private const string Rest = "*";

    private static readonly Dictionary<(TypeCategory Category, string Name), KnownApi> s_rows = [];

    static KnownApis()
    {
        // These hold for a member of any type whose code cannot be read, unless its category has a row of that name.
        Row(TypeCategory.Other, CallEffect.Dispose, "Dispose DisposeAsync");
        Row(TypeCategory.Other, CallEffect.Inspect, "ToString GetHashCode GetType");
        Row(TypeCategory.Other, CallEffect.Peek, "Peek TryPeek TryGetValue GetValueOrDefault", Call);
        Row(TypeCategory.Other, CallEffect.Peek, "First FirstOrDefault Last LastOrDefault Single ElementAt MinBy MaxBy", Call);
        Row(TypeCategory.Other, CallEffect.Take, "Dequeue TryDequeue Pop TryPop Take TryTake Remove TryRemove", Call);

        AddAllocGen();
        AddMemory();
        AddTasks();
        AddCollections();
    }

    /// <summary>The row for a member. A row for any type is returned only if <paramref name="byNameAlone"/> is set.</summary>
    public static KnownApi? Find(ISymbol member, KnownTypes types, bool byNameAlone)
    {
        if (member.ContainingType is not { } type) return null;
        string name = member.Name.Substring(member.Name.IsConstructorName() ? 0 : member.Name.LastIndexOf('.') + 1);
        TypeCategory category = type.IsNullable() ? TypeCategory.Nullable : types.CategoryOf(type);
        if (category != TypeCategory.Other && s_rows.TryGetValue((category, name), out KnownApi? api))
        {
            return category is Arena or Source && !IsRuntimeMember(member) ? null : api;
        }

        if (!byNameAlone) return null;
        if (type.IsAllocGen() && name == "ReleaseAll") return new(CallEffect.ReleaseAll, None);
        if (type.IsAllocGen() && name == "SendAsync") return new(CallEffect.Insert, Wait);

        // A writer's stream owns nothing, where a sequence's has references of its own.
        if (category == Owner && name == "AsStream") return new(type.Name == "BufferWriter" ? CallEffect.View : CallEffect.AddOwner, None);
        if (type.IsFramework() && Special(member.FirstDeclared().ContainingType.Name, name) is { } special) return special;
        if (s_rows.TryGetValue((TypeCategory.Other, name), out api) && !(category.IsContainer() && member.IsStatic)) return api;
        return s_rows.TryGetValue((category, Rest), out api) ? api : null;
    }

    /// <summary>Whether the method puts the items of one array or collection in another.</summary>
    public static bool CopiesItems(IMethodSymbol method) =>
        method.Name is "CopyTo" or "TryCopyTo" or "Copy" or "ConstrainedCopy" or "Clone" or "Resize" && method.ContainingType.IsFramework();

    private static void AddAllocGen()
    {
        Row(Reference, CallEffect.Use, "Offset Length Capacity MemoryType HasHeader IsAdjacentTo");
        Row(Reference, CallEffect.Use, "SetLength Resize", Argument);
        Row(Reference, CallEffect.Use, "Copy Concat", Call);
        Row(Reference, CallEffect.Inspect, "ToString GetHashCode Empty");
        Row(Reference, CallEffect.Escape, "Equals");
        Row(Reference, CallEffect.Forward, "As");
        Row(Reference, CallEffect.IsAlive, "IsAlive");
        Row(Reference, CallEffect.IsDefault, "IsDefault");
        Row(Reference, CallEffect.IsWritable, "IsWritable");
        Row(Reference, CallEffect.CountReferences, "ReferenceCount");
        Row(Reference, CallEffect.View, "Span Memory Segment");
        Row(Reference, CallEffect.WritableView, "WritableSpan WritableMemory WritableSegment");
        Row(Reference, CallEffect.Header, "Header GetHeader");
        Row(Reference, CallEffect.WritableHeader, "WritableHeader GetWritableHeader");
        Row(Reference, CallEffect.MapRead, "MapRead TryMapRead");
        Row(Reference, CallEffect.MapWrite, "MapWrite TryMapWrite");
        Row(Reference, CallEffect.MapReadWrite, "MapReadWrite TryMapReadWrite");
        Row(Reference, CallEffect.AddRef, "AddRef");
        Row(Reference, CallEffect.AddRef, "Share", Argument);
        Row(Reference, CallEffect.AddOwner, "AsStream");
        Row(Reference, CallEffect.Move, "Move");
        Row(Reference, CallEffect.MakeWritable, "MakeWritable Grow");
        Row(Reference, CallEffect.Release, "Release");
        Row(Reference, CallEffect.Dispose, "Dispose");
        Row(Reference, CallEffect.WrapReadOnly, "WrapReadOnly");
        Row(Reference, CallEffect.Default, "Wrap", Call);

        Row(Map, CallEffect.View, "Span Memory Address");
        Row(Map, CallEffect.Release, "Unmap");

        Row(Owner, CallEffect.View, "Written Bytes");
        Row(Owner, CallEffect.View, "GetSpan GetMemory", Call);
        Row(Owner, CallEffect.AddOwner, "Share", Call);
        Row(Owner, CallEffect.Invalidate, "Reset");
        Row(Owner, CallEffect.Inspect, "MaxBufferSize");
        Row(Owner, CallEffect.Use, Rest, Call);

        Row(Source, CallEffect.Use, "Acquire AcquireAsync TryAcquire Lease", Call);

        Row(Arena, CallEffect.Allocate, "Allocate AllocateZeroed AllocateMemory New NewSlice", Call);
        Row(Arena, CallEffect.Resolve, "Get");
        Row(Arena, CallEffect.Mark, "Mark");
        Row(Arena, CallEffect.Scope, "Scope");
        Row(Arena, CallEffect.Reset, "Reset Free");
        Row(Handle, CallEffect.Inspect, Rest);
    }

    private static void AddMemory()
    {
        Row(View, CallEffect.Measure, "Length");
        Row(View, CallEffect.Inspect, "IsEmpty AppendLiteral AppendFormatted Dispose DisposeAsync Close");
        Row(View, CallEffect.Use, "ToString GetEnumerator MoveNext TryCopyTo");
        Row(View, CallEffect.Use, "Slice CopyTo", Argument);
        Row(View, CallEffect.Copy, "ToArray Clone ParseValue GetBytesFromBase64");
        Row(View, CallEffect.Fill, "Fill Clear");
        Row(View, CallEffect.Use, Rest, Call);
        Row(ViewHelper, CallEffect.Fill, "Reverse Sort Replace TryWrite");
        Row(ViewHelper, CallEffect.GetArray, "TryGetArray");
        Row(ViewHelper, CallEffect.Use, Rest, Argument);

        Row(TypeCategory.Array, CallEffect.Forward, "Array Slice");
        Row(TypeCategory.Array, CallEffect.Measure, "Length LongLength");
        Row(TypeCategory.Array, CallEffect.Inspect, "Count Offset Empty");
        Row(TypeCategory.Array, CallEffect.Copy, "ToArray Clone");
        Row(TypeCategory.Array, CallEffect.Wrap, ".ctor");
        Row(TypeCategory.Array, CallEffect.Resize, "Resize");
        Row(TypeCategory.Array, CallEffect.Use, Rest, Argument);

        Row(ArrayPool, CallEffect.Rent, "Rent");
        Row(ArrayPool, CallEffect.Return, "Return");
        Row(MemoryPool, CallEffect.Rent, "Rent");
        Row(MemoryOwner, CallEffect.WritableView, "Memory");

        Row(TypeCategory.Nullable, CallEffect.Forward, "Value GetValueOrDefault");
        Row(TypeCategory.Nullable, CallEffect.HasValue, "HasValue get_HasValue");
        Row(TypeCategory.Nullable, CallEffect.Escape, "Equals");
        Row(TypeCategory.Tuple, CallEffect.Wrap, ".ctor Create");
        Row(Infallible, CallEffect.Exchange, "Exchange");
        Row(Infallible, CallEffect.Identity, "Read");
        Row(Infallible, CallEffect.Default, "CompareExchange Write");
        Row(Infallible, CallEffect.Inspect, Rest);
    }

    private static void AddTasks()
    {
        Row(TypeCategory.Task, CallEffect.Forward, "ConfigureAwait AsTask Preserve GetAwaiter Unwrap");
        Row(TypeCategory.Task, CallEffect.Forward, "WithCancellation GetAsyncEnumerator ToBlockingEnumerable");
        Row(TypeCategory.Task, CallEffect.Forward, "WaitAsync", Any);
        Row(TypeCategory.Task, CallEffect.Await, "Result GetResult Wait");
        Row(TypeCategory.Task, CallEffect.Poll, "IsCompleted IsCompletedSuccessfully IsFaulted IsCanceled Status");
        Row(TypeCategory.Task, CallEffect.Wrap, ".ctor FromResult");
        Row(TypeCategory.Task, CallEffect.StartWork, "Run StartNew ContinueWith WhenAll");
        Row(TypeCategory.Task, CallEffect.WaitAll, "WaitAll", Any);
        Row(TypeCategory.Task, CallEffect.Use, "WhenAny WaitAny");
        Row(TaskSource, CallEffect.Insert, "SetResult", Closed);
        Row(TaskSource, CallEffect.Insert, "TrySetResult");
        Row(TaskSource, CallEffect.Synchronize, "Task");

        Row(Threading, CallEffect.Schedule, "QueueUserWorkItem UnsafeQueueUserWorkItem Post");
        Row(Threading, CallEffect.Synchronize, "Wait WaitOne WaitAsync WaitAll Join SignalAndWait SpinUntil", Call);
        Row(Threading, CallEffect.Inspect, "Enter Exit TryEnter EnterScope Pulse PulseAll Dispose");
        Row(Threading, CallEffect.CheckToken, "ThrowIfCancellationRequested", Call);
    }

    private static void AddCollections()
    {
        foreach (TypeCategory category in (TypeCategory[])[Collection, Dictionary, Concurrent])
        {
            Row(category, CallEffect.Insert, "Add TryAdd Insert Enqueue Push AddFirst AddLast AddBefore AddAfter set_Item");
            Row(
                category,
                CallEffect.Inspect,
                "Count Length IsEmpty Contains ContainsKey EnsureCapacity TrimExcess CompleteAdding MoveNext");
            Row(category, CallEffect.Peek, "Peek TryPeek TryGetValue GetValueOrDefault this[] Current");
            Row(category, CallEffect.Take, "Remove TryRemove Pop TryPop");
            Row(category, CallEffect.Receive, "Dequeue TryDequeue TryTake");
            Row(category, CallEffect.Remove, "Clear RemoveAt RemoveRange RemoveFirst RemoveLast RemoveAll");
            Row(category, CallEffect.Forward, "GetEnumerator GetAsyncEnumerator");
        }

        Row(Dictionary, CallEffect.Insert, "Add", Argument);
        Row(Concurrent, CallEffect.Insert, "Add", Closed);
        Row(Concurrent, CallEffect.Receive, "Take GetConsumingEnumerable", Wait);

        Row(Channel, CallEffect.CreateChannel, "CreateBounded CreateUnbounded");
        Row(Channel, CallEffect.Forward, "Reader Writer");
        Row(Channel, CallEffect.Insert, "TryWrite");
        Row(Channel, CallEffect.Insert, "WriteAsync", Wait);
        Row(Channel, CallEffect.Receive, "TryRead ReadAllAsync");
        Row(Channel, CallEffect.Receive, "ReadAsync", Any);
        Row(Channel, CallEffect.Inspect, "Complete TryComplete Count");
        Row(Channel, CallEffect.Inspect, "WaitToReadAsync WaitToWriteAsync", Any);
        Row(Channel, CallEffect.Synchronize, "Completion");

        // TPL Dataflow
        Row(Channel, CallEffect.Insert, "Post");
        Row(Channel, CallEffect.Insert, "SendAsync", Wait);
        Row(Channel, CallEffect.Receive, "TryReceive ReceiveAllAsync");
        Row(Channel, CallEffect.Receive, "Receive ReceiveAsync", Any);
    }

    // Members of types that are too few to have a category.
    private static KnownApi? Special(string type, string member) => (type, member) switch
    {
        ("Environment", "Exit" or "FailFast") => new(CallEffect.Halt, None),
        ("Stream" or "TextReader" or "TextWriter" or "BinaryReader" or "BinaryWriter", "Close") => new(CallEffect.Dispose, None),
        ("Stream" or "Socket", "BeginRead" or "BeginWrite" or "BeginSend" or "BeginReceive") => new(CallEffect.StartWork, Call),
        ("Stream" or "Socket", "EndRead" or "EndWrite" or "EndSend" or "EndReceive") => new(CallEffect.WaitAll, Call),
        ("IAsyncResult", "IsCompleted" or "CompletedSynchronously" or "AsyncWaitHandle") => new(CallEffect.Poll, None),
        ("Object", "ReferenceEquals" or ".ctor") => new(CallEffect.Inspect, None),
        ("Encoding" or "BitConverter", "GetBytes" or "GetChars") or ("File", "ReadAllBytes") or ("Convert", "FromBase64String") =>
            new(CallEffect.Copy, Call),
        ("Enumerable", _) => new(CallEffect.Peek, Call),
        ("IBufferWriter", "GetSpan" or "GetMemory") => new(CallEffect.View, Call),
        _ when type.EndsWith("Exception", StringComparison.Ordinal) => new(CallEffect.Inspect, member.IsConstructorName() ? None : Call),
        _ => null,
    };

    // Generated members hide the base's and have its signature; a user's own overload of the same name means something else.
    private static bool IsRuntimeMember(ISymbol member)
    {
        INamedTypeSymbol runtime = member.ContainingType;
        while (!runtime.IsAllocGen() && runtime.BaseType is { } parent) runtime = parent;
        return member is IMethodSymbol method && runtime.GetMembers(member.Name).OfType<IMethodSymbol>().Any(known =>
            Signature(known).SequenceEqual(Signature(method.OriginalDefinition)));

        static IEnumerable<string> Signature(IMethodSymbol method) =>
            method.Parameters.Where(parameter => !parameter.IsOptional && parameter.RefKind != RefKind.Out)
                .Select(parameter => parameter.Type.Name);
    }

    private static bool IsConstructorName(this string name) => name == WellKnownMemberNames.InstanceConstructorName;

    private static void Row(TypeCategory category, CallEffect effect, string names, ThrownExceptions throws = None)
    {
        foreach (string name in names.Split(' ')) s_rows[(category, name)] = new(effect, throws);
    }
}

using AllocGen;

namespace JsonTree;

/// <summary>
/// Holds one document's tree at a time. The budget turns a document that is too large into an error, not a dead process.
/// </summary>
[Arena(BlockSize = 256 << 10, MaxBytes = 4L << 30)]
internal sealed partial class TreeArena;

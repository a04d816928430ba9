int chief() {
    return 0
}
